export { redis as default } from 'cdktf-gke-cloudsql';
